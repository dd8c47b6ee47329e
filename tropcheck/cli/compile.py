"""`tropcheck compile`."""

from tropcheck import kernels
from tropcheck.kernels import builder
from tropcheck.kernels.cache import writable_folder
from tropcheck.native import compile_family
from tropcheck.problems.errors import InputError


def compile() -> None:
    """Compile all kernels now, for a container image or a CI cache.

    Other commands run without them until their work has lasted some seconds.
    """
    if not kernels.may_compile():
        raise InputError("compiling is switched off by TROPCHECK_KERNELS or NUMBA_DISABLE_JIT")
    if (folder := writable_folder()) is None:
        raise InputError("no folder for the kernels can be written: set NUMBA_CACHE_DIR")
    with builder.start("automata") as helper:
        compile_family("systems")
        helper.wait()
    compile_family("automata")
    if not kernels.may_compile():
        raise InputError("the kernels were not compiled, as Numba does not load")
    print(f"The kernels are in {folder}")
