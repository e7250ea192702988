import type { AnnotationUse, Plugin } from "../interface.ts";
import { answering } from "./table.ts";

const ROUTE: AnnotationUse = {
  effect: "acts",
  reason: "FastAPI parses requests and filters responses by a route's annotations",
};

const DECLARES = "get|put|post|delete|options|head|patch|trace|websocket|api_route";
const ADDS = "add_api_route|add_api_websocket_route";
const ON_APP = new RegExp(`^fastapi\\.(FastAPI|APIRouter)\\.(${DECLARES}|${ADDS})$`);
const ON_UNKNOWN = new RegExp(`^\\*\\.(?:${DECLARES}|(${ADDS}))$`);

const route = answering("fastapi.routing.APIRoute fastapi.routing.APIWebSocketRoute", ROUTE);
const dependency = answering(
  "fastapi.Depends fastapi.Security fastapi.params.Depends fastapi.params.Security",
  { effect: "acts", reason: "FastAPI parses requests by a dependency's annotations" },
);

export const fastapi: Plugin = {
  annotationHook(name) {
    if (ON_APP.test(name)) return () => ROUTE;
    // An app that comes from a factory or a parameter. `cache.get(function)` is no route.
    const guess = ON_UNKNOWN.exec(name);
    if (!guess) return route(name) ?? dependency(name);
    return ({ how, projectImports }) =>
      (guess[1] || how === "decorator") && projectImports("fastapi") ? ROUTE : undefined;
  },
};
