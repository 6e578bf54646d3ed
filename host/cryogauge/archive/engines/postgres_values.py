"""Makes PostgreSQL store, compare and order values as SQLite does."""

import re
from typing import Any

import psycopg
from psycopg.abc import Buffer
from psycopg.adapt import AdaptersMap, Dumper, Loader
from psycopg.types.numeric import Int8Dumper
from sqlalchemy import BigInteger, Integer, String, literal
from sqlalchemy.dialects import registry
from sqlalchemy.dialects.postgresql.base import PGTypeCompiler
from sqlalchemy.dialects.postgresql.psycopg import PGCompiler_psycopg, PGDialect_psycopg

DIALECT_URL = "postgresql+cryogauge://"

# PostgreSQL's text cannot hold NUL. These pairs stand for it and for their own first byte, and
# sort where the originals would.
_ESCAPED = re.compile(b"\x01([\x01\x02])")


class _TextDumper(Dumper):
    def dump(self, obj: str) -> bytes:
        return obj.encode().replace(b"\x01", b"\x01\x02").replace(b"\x00", b"\x01\x01")


class _TextLoader(Loader):
    def load(self, data: Buffer) -> str:
        raw = bytes(data)
        if 1 in raw:
            raw = _ESCAPED.sub(lambda found: bytes([found[1][0] - 1]), raw)
        return raw.decode()


class _FloatDumper(Dumper):
    """NaN is NULL, and zero has no sign."""

    oid = psycopg.adapters.types["float8"].oid

    def dump(self, obj: float) -> bytes | None:
        return b"%r" % (float(obj) + 0.0) if obj == obj else None


class _NumericLoader(Loader):
    """A sum or a mean of integers, which would otherwise come as a Decimal."""

    def load(self, data: Buffer) -> float:
        raw = bytes(data)
        return float(raw) if b"." in raw else int(raw)


ADAPTERS = AdaptersMap(psycopg.adapters)
ADAPTERS.register_dumper(str, _TextDumper)
ADAPTERS.register_loader("text", _TextLoader)
ADAPTERS.register_dumper(float, _FloatDumper)
ADAPTERS.register_dumper("numpy.float64", _FloatDumper)
ADAPTERS.register_dumper(int, Int8Dumper)
ADAPTERS.register_loader("numeric", _NumericLoader)


class _Types(PGTypeCompiler):
    def visit_text(self, type_: Any, **options: Any) -> str:
        # By code point, with capitals known in ASCII only, whatever the server's language.
        return 'TEXT COLLATE "C"'


class _Statements(PGCompiler_psycopg):
    _functions_open = 0

    def visit_function(self, *arguments: Any, **options: Any) -> str:
        self._functions_open += 1
        text = super().visit_function(*arguments, **options)
        self._functions_open -= 1
        return text

    def render_bind_cast(self, type_: Any, dbapi_type: Any, sqltext: str) -> str:
        # An id too large for its column matches nothing, and is no error. A function, though, is
        # chosen by the types of its arguments.
        is_widened = isinstance(dbapi_type, Integer) and not self._functions_open
        wanted = BigInteger() if is_widened else dbapi_type
        wanted = String() if isinstance(wanted, String) else wanted
        return super().render_bind_cast(type_, wanted, sqltext)  # type: ignore[no-untyped-call,no-any-return]

    def visit_like_op_binary(self, binary: Any, operator: Any, **options: Any) -> str:
        left, right = (self.process(side, **options) for side in (binary.left, binary.right))
        escape = self.process(literal(binary.modifiers.get("escape") or ""), literal_binds=True)
        return f"{left} ILIKE {right} ESCAPE {escape}"


class Dialect(PGDialect_psycopg):
    supports_statement_cache = True
    statement_compiler = _Statements
    type_compiler_cls = _Types


registry.register("postgresql.cryogauge", __name__, "Dialect")
