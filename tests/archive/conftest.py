from tests.support.engines import archive_on_each_engine
from tests.support.host import make_gauge

__all__ = ["archive_on_each_engine", "make_gauge"]
