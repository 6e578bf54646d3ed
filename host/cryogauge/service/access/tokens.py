"""Sessions and API tokens: random secrets that stand for a user, each shown only once."""

import hashlib
import secrets
from typing import Any, NamedTuple

from cryogauge.archive import Archive
from cryogauge.archive.accounts import Token, User
from cryogauge.core.errors import InputError
from cryogauge.core.times import DAY_S, wall_clock_s
from cryogauge.service.access.accounts import UnknownAccountError, check_role, may

SESSION_S = 14 * DAY_S
MAX_LABEL_LENGTH = 100
MAX_DAYS = 3660
MAX_EACH = 50


class Person(NamedTuple):
    """Whoever is asking. `token` is None where nobody signs in."""

    name: str
    role: str
    token: Token | None = None


def start_session(archive: Archive, user: User) -> str:
    with archive.transaction():
        others = archive.accounts.tokens("session", user.id)
        archive.accounts.delete_tokens([one.id for one in others[: 1 - MAX_EACH]])
        return _issue(archive, user, "session", "", "admin", SESSION_S)[1]


def add_token(
    archive: Archive, user: User, label: str, role: str = "viewer", days: int | None = None
) -> tuple[Token, str]:
    """The token and its secret. It can never do more than its user can at the time."""
    if not may(user.role, check_role(role)):
        raise InputError(f"{user.name} has the role {user.role}, so a token cannot have {role}.")
    if not (0 < len(label.strip()) <= MAX_LABEL_LENGTH and label.isprintable()):
        raise InputError(f"Say what the token is for, in 1 to {MAX_LABEL_LENGTH} characters.")
    if days is not None and not 0 < days <= MAX_DAYS:
        raise InputError(f"A token lasts 1 to {MAX_DAYS} days, or else until it is revoked.")
    with archive.transaction():
        if len(archive.accounts.tokens("api", user.id)) >= MAX_EACH:
            raise InputError(f"{user.name} already has {MAX_EACH} tokens. Revoke one first.")
        return _issue(archive, user, "api", label.strip(), role, days and days * DAY_S)


def revoke_token(archive: Archive, token_id: int, user_id: int | None = None) -> None:
    """Given `user_id`, only a token of that user's."""
    if token_id not in [one.id for one in archive.accounts.tokens("api", user_id)]:
        raise UnknownAccountError(f"There is no token {token_id}. See `cryogauge user tokens`.")
    archive.accounts.delete_tokens([token_id])


def holder_of(archive: Archive, secret: str, kind: str) -> Person | None:
    token = archive.accounts.token(_digest(secret))
    if token is None or token.kind != kind:
        return None
    if token.expires_s is not None and token.expires_s <= wall_clock_s():
        return None
    role = token.role if may(token.user_role, token.role) else token.user_role
    return Person(token.user, role, token)


def csrf_token(session_secret: str) -> str:
    """What a page must send back with each change. Another site cannot read or work it out."""
    return _digest(f"csrf {session_secret}")


def _issue(
    archive: Archive, user: User, kind: str, label: str, role: str, life_s: int | None
) -> tuple[Token, str]:
    secret, now_s = f"cg_{secrets.token_urlsafe(32)}", wall_clock_s()
    fields: dict[str, Any] = {
        "kind": kind,
        "label": label,
        "role": role,
        "digest": _digest(secret),
        "added_s": now_s,
        "expires_s": None if life_s is None else now_s + life_s,
    }
    token_id = archive.accounts.add_token(user.id, **fields)
    return Token(token_id, user.id, user=user.name, user_role=user.role, **fields), secret


def _digest(secret: str) -> str:
    # A secret of 256 random bits needs no slow hash.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
