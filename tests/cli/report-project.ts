import { dedent } from "../support/project.ts";
import { recorded } from "../support/recorded.ts";

export const MARKUP = '</script><img src=x onerror="document.title=1"><!-- &amp;';

/** Ten slots: two annotated, six ready, two never run. Both other modules import `base`. */
export const reportProject = recorded({
  "app/__init__.py": "",
  "app/base.py": dedent`
    # ${MARKUP}
    def one(n):
        return n + 1


    def idle(thing):
        return thing.other()
  `,
  "app/done.py":
    "from . import base\n\n\ndef two(n: int) -> int:\n    return n + len(base.__name__)\n",
  "app/user.py": dedent`
    from app.base import one


    def three(a, b, c):
        return one(a) + b + c
  `,
  "drive.py": "import app.done, app.user\napp.user.three(1, 2, 3)\n",
});
