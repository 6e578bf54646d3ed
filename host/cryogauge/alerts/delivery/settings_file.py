"""The home's `delivery.toml`: kept private, and read again whenever it changes."""

import os
from pathlib import Path

from cryogauge.alerts.delivery.settings import NOTHING, DeliverySettings
from cryogauge.core.errors import InputError
from cryogauge.formats.secret_toml import read_secret_toml

FILE_NAME = "delivery.toml"

STARTER = """format = 1

# Where people reach the console, for the links in messages.
# console_url = "https://ice.example.org/"

# A route is an Apprise URL: https://github.com/caronc/apprise lists the services.
#
# [[routes]]
# name = "duty-mail"
# url = "mailtos://USER:PASSWORD@example.org?smtp=mail.example.org&to=duty@example.org"
#
# [[routes]]
# name = "chief-sms"
# url = "twilio://ACCOUNT:TOKEN@FROM_NUMBER/TO_NUMBER"
#
# [[contacts]]
# name = "Duty officer"
# routes = ["duty-mail"]
# from_level = "advisory"
#
# [[contacts]]
# name = "Chief"
# routes = ["chief-sms"]
# from_level = "critical"
# stations = ["*"]
# after_minutes = 15

# A program that follows alerts on MQTT. It signs in as scada@alerts.
#
# [[mqtt.subscribers]]
# name = "scada"
# password = ""

# An outside service that raises the alarm when the host stops calling.
#
# [heartbeat]
# url = "https://watchdog.example.org/ping/TOKEN"
"""


def read_settings(home: Path) -> DeliverySettings:
    """With no file, nothing is set up."""
    return read_secret_toml(home / FILE_NAME, DeliverySettings) or NOTHING


def write_starter(home: Path) -> Path:
    """A file that exists is left as it is."""
    path = home / FILE_NAME
    try:
        with open(path, "x", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(STARTER)
    except FileExistsError:
        pass
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Check its folder's permissions."
        ) from None
    return path
