"""The public names of geolab."""

from .exceptions import GeolabWarning as GeolabWarning
from .exceptions import InputError as InputError

__version__: str
