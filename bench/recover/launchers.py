"""Programs for `python -c` that run a peer from its own folder, given as the first argument."""

# The peer's folder goes last on the path, so that the project's own packages win.
LAUNCH = "import runpy, sys; sys.path.append(sys.argv.pop(1)); "
AS_MODULE = LAUNCH + "runpy.run_module(sys.argv.pop(1), run_name='__main__', alter_sys=True)"
PYANNOTATE_DRIVER = (
    LAUNCH
    + """
from pyannotate_runtime import collect_types
del sys.argv[0]
collect_types.init_types_collection()
try:
    with collect_types.collect():
        if sys.argv[0] == "-m":
            del sys.argv[0]
            runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
        else:
            runpy.run_path(sys.argv[0], run_name="__main__")
finally:
    collect_types.dump_stats("type_info.json")
"""
)
