"""What settings files and their tables have in common."""

from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, model_validator

from cryowire.layout import MAX_NAME_LENGTH, is_channel_name

# A raw channel, a number, or a function of cryowire.conversions by name and then its arguments.
Formula = str | float | list["Formula"]


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def refuse_newer(newest: int, key: str = "format") -> Any:
    """A validator that runs first, or a newer file's new settings would be reported as misspelt."""

    def check(fields: Any) -> Any:
        found = fields.get(key) if isinstance(fields, dict) else None
        if isinstance(found, int) and found > newest:
            raise ValueError(
                f"it has format {found}, and this cryogauge reads up to {newest}. Upgrade cryogauge"
            )
        return fields

    return model_validator(mode="before")(staticmethod(check))


def _channel(name: str) -> str:
    if not is_channel_name(name):
        raise ValueError(
            f"a channel's name has up to {MAX_NAME_LENGTH} lower-case letters, digits and "
            "underscores, and ends in its unit. Write it like stage_m"
        )
    return name


Channel = Annotated[str, AfterValidator(_channel)]
