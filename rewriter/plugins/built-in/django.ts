import type { Term } from "../../types/term.ts";
import type { Plugin, TypeContext } from "../interface.ts";
import { answering } from "./table.ts";

const isDjangos = ({ className }: TypeContext) => className.startsWith("django.");

/** The Python side records the model, and for `values()` and the like the type of a row. */
function ofModel(fullName: string) {
  return (context: TypeContext): Term | undefined => {
    // Related managers are local classes, which derive from the model's own manager.
    if (!isDjangos(context)) return undefined;
    // A row of unknown type is still not the model, which is what leaving it out would say.
    return context.type(
      fullName,
      ...context.args.map((arg) => (arg.kind === "any" ? context.any : arg)),
    );
  };
}

const HOOKS = new Map<string, (context: TypeContext) => Term | undefined>([
  ["django.db.models.query.QuerySet", ofModel("django.db.models.QuerySet")],
  ["django.db.models.manager.Manager", ofModel("django.db.models.Manager")],
  // Which subclass a view gets depends on the server that runs it.
  [
    "django.http.request.HttpRequest",
    (context) => (isDjangos(context) ? context.type("django.http.HttpRequest") : undefined),
  ],
  ["django.utils.functional.Promise", ({ type }) => type("django.utils.functional.Promise")],
]);

export const django: Plugin = {
  typeHook: (name) => HOOKS.get(name),
  // A field is a descriptor, and django-stubs derives what it holds from the call.
  fieldHook: answering("django.db.models.Model django.forms.Form django.forms.ModelForm", "never"),
};
