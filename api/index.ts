/** The programmatic API. Nothing here prints or exits. See docs/plugins.md. */
export { Failure, type Message } from "../messages/message.ts";
export type { SlotReview, SlotStatus } from "../rewriter/jobs/review/slots.ts";
export type { Stub } from "../rewriter/jobs/stub/job.ts";
export type * from "../rewriter/plugins/interface.ts";
export type { Term } from "../rewriter/types/term.ts";
export { type AnnotatedFile, type AnnotateResult, annotate } from "./annotate.ts";
export type { Options, Settings } from "./options.ts";
export { type StubOptions, type StubResult, stub } from "./stub.ts";
