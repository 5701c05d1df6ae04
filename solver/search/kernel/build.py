"""Compiling the kernel to one piece of machine code, and keeping that in the user's cache.

Numba is needed only to compile. A run loads the code through llvmlite, which starts far sooner.
"""

import ctypes
import hashlib
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

import llvmlite
import llvmlite.binding as llvm
from platformdirs import user_cache_path

Kernel = Callable[[int, int, int], int]  # (the address of the state, task, effort)

ENTRY = "chalkline_enter"
STALE_SECONDS = 5  # an older mark of compiling was left by a process that died
_lock = threading.Lock()
_loaded: list[object] = []  # the kernel, then what must outlive it
_compiling: list["subprocess.Popen[bytes]"] = []


def _machine() -> llvm.TargetMachine:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
        cpu=llvm.get_host_cpu_name(),
        features=llvm.get_host_cpu_features().flatten(),
        opt=3,
        codemodel="jitdefault",
        jit=True,
    )


@cache
def _file() -> Path:
    """Named by all that the code depends on, so that a stale one is never found."""
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    host = llvm.get_process_triple(), llvm.get_host_cpu_features().flatten(), llvmlite.__version__
    digest.update(repr(host).encode())
    folder = Path(os.environ.get("CHALKLINE_CACHE_DIR") or user_cache_path("chalkline", False))
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):
        folder = Path(tempfile.mkdtemp(prefix="chalkline-"))
    return folder / f"search-{digest.hexdigest()[:20]}.o"


def _cached() -> bytes | None:
    """The code follows its own checksum, since running damaged code would end the process."""
    try:
        content = _file().read_bytes()
    except OSError:
        return None
    return content[32:] if hashlib.sha256(content[32:]).digest() == content[:32] else None


def _compile() -> bytes:
    os.environ["NUMBA_OPT"] = "0"  # the whole is optimised once, below
    from solver.search.kernel.jit import ATTRIBUTES, symbol_of
    from solver.search.kernel.loops import enter

    (compiled,) = enter.overloads.values()  # type: ignore[attr-defined]
    module = llvm.parse_assembly(compiled.library.get_llvm_str())
    for function in module.functions:
        if function.name in ATTRIBUTES:
            function.add_function_attribute(ATTRIBUTES[function.name])
    module.get_function(symbol_of(enter)).name = ENTRY
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration:
            value.linkage = "external" if value.name == ENTRY else "internal"
    machine = _machine()
    passes = llvm.create_pass_builder(machine, _tuning())
    passes.getModulePassManager().run(module, passes)
    return bytes(machine.emit_object(module))


def _tuning() -> llvm.PipelineTuningOptions:
    # The kernel's loops are too short to gain by unrolling.
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_unrolling = tuning.loop_interleaving = False
    tuning.loop_vectorization = True
    return tuning


def _is_fresh(mark: Path) -> bool:
    try:
        return abs(time.time() - mark.stat().st_mtime) < STALE_SECONDS
    except OSError:
        return False


def _keep_fresh(mark: Path, done: threading.Event) -> None:
    while not done.is_set():
        mark.touch()
        done.wait(1)
    mark.unlink(missing_ok=True)


def warm() -> None:
    """Compile the kernel, unless the cache has it or another process is about to put it there."""
    mark = _file().with_suffix(".compiling")
    while _cached() is None and _is_fresh(mark):
        time.sleep(0.2)
    if _cached() is not None:
        return
    done = threading.Event()
    threading.Thread(target=_keep_fresh, args=(mark, done)).start()
    try:
        code = _compile()
        with tempfile.NamedTemporaryFile(dir=_file().parent, delete=False) as file:
            file.write(hashlib.sha256(code).digest() + code)
        Path(file.name).replace(_file())
    finally:
        done.set()


def load() -> Kernel | None:
    """The kernel. If the cache lacks it: None, and another process compiles it meanwhile."""
    with _lock:
        if not _loaded and (code := _cached()):
            _loaded.extend(_link(code))
        if not _loaded and not _compiling:
            _compiling.append(
                subprocess.Popen(
                    [sys.executable, "-m", "solver.search.warm"],
                    cwd=Path(__file__).parents[3],
                    env=os.environ | {"CHALKLINE_CACHE_DIR": str(_file().parent)},
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                )
            )
        for process in _compiling:
            process.poll()
        return _loaded[0] if _loaded else None  # type: ignore[return-value]


def _link(code: bytes) -> tuple[Kernel, object]:
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    # Numba's convention: where to put the result, where to put an exception, then the arguments.
    pointer, number = ctypes.c_void_p, ctypes.c_int64
    prototype = ctypes.CFUNCTYPE(ctypes.c_int32, pointer, pointer, pointer, number, number)
    entry = prototype(engine.get_function_address(ENTRY))

    def kernel(state: int, task: int, effort: int) -> int:
        result, error = number(), pointer()
        if entry(ctypes.byref(result), ctypes.byref(error), state, task, effort):
            raise RuntimeError("The compiled search failed.")
        return result.value

    return kernel, engine
