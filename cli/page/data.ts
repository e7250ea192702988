/** What the report page is given. It is JSON inside the page, and is only ever shown as text. */

export interface PageCounts {
  readonly slots: number;
  readonly annotated: number;
  readonly ready: number;
  readonly withheld: number;
  readonly neverRun: number;
  readonly skipped: number;
}

export type PageStatus = Exclude<keyof PageCounts, "slots">;

export interface PageSlot {
  /** `Cart.add:quantity` */
  readonly slot: string;
  readonly status: PageStatus;
  /** Where its mark stands in the module's `text`. */
  readonly start: number;
  readonly end: number;
  readonly type?: string;
  readonly existing?: string;
  readonly rule?: string;
  readonly grade?: string;
  readonly gradeReason?: string;
  readonly basis?: string;
  readonly reason?: { readonly text: string; readonly next: string };
  readonly alternatives: readonly { readonly type: string; readonly rule: string }[];
  readonly rejected: readonly {
    readonly type: string;
    readonly reason: { readonly text: string };
  }[];
  readonly seen: readonly {
    readonly type: string;
    readonly how: string;
    readonly test?: string;
    readonly caller?: { readonly path: string; readonly line: number };
  }[];
}

export interface PageModule {
  readonly path: string;
  readonly counts: PageCounts;
  readonly importedBy: number;
  /** A shell command that writes its proposals. */
  readonly command: string;
  /** The source with the proposals in place. */
  readonly text: string;
  /** The lines of `text`, counted from 0, that the rewrite adds or changes. */
  readonly changedLines: readonly number[];
  /** For each line of `text`, its number in the file on disk, as messages give it; 0 if it is new. */
  readonly lineNumbers: readonly number[];
  readonly slots: readonly PageSlot[];
}

export interface PageData {
  readonly project: string;
  /** As in "verified by pyright 1.1.414". */
  readonly verification: string;
  readonly totals: PageCounts;
  /** Of the ready slots, as in "70 sure, 12 likely". */
  readonly grades: string;
  /** Paths, best first. */
  readonly startWith: readonly string[];
  readonly modules: readonly PageModule[];
}
