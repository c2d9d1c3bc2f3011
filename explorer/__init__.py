"""Community Explorer: who belongs with these accounts?

The public names are listed in ``__init__.pyi``, where editors find them too. Each is imported on first use, so
``import explorer`` loads no heavy library.
"""

import lazy_loader

__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in _names if not name.startswith("_")]
