"""The libraries of the ``macro`` extra, imported only when a model needs them."""

from importlib import import_module
from types import ModuleType

from samkit.errors import SamkitError


def require(module: str) -> ModuleType:
    try:
        return import_module(module)
    except ImportError as error:
        library = module.partition(".")[0]
        raise SamkitError(f"this model needs {library}: pip install 'samkit[macro]'") from error
