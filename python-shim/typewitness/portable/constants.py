"""What both engines must agree on: the flags of code objects, and how values are described."""

OPTIMIZED = 0x1
VARARGS = 0x4
VARKEYWORDS = 0x8
GENERATOR = 0x20
COROUTINE = 0x80
ASYNC_GENERATOR = 0x200

RECORDED_EXPRESSIONS = ("<lambda>", "<genexpr>")
MAIN_NAMES = ("__main__", "__mp_main__")
MOCK_MODULES = ("unittest.mock", "mock.mock", "mock")
PROTOCOL_METHODS = """__aiter__ __anext__ __await__ __call__ __contains__ __fspath__ __hash__
    __iter__ __len__ __next__ __reversed__ aclose asend athrow close send throw""".split()
MUTABLE = ('["builtins:list"', '["builtins:dict"', '["builtins:set"', '["collections:', '["record"')
OPAQUE = '["function",null,false,null]'
SUSPENDED = {
    "builtins:generator": ("generator", "gi_code"),
    "builtins:coroutine": ("coroutine", "cr_code"),
    "builtins:async_generator": ("async-generator", "ag_code"),
}
