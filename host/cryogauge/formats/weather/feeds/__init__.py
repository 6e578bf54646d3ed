"""Weather ahead from a service on the internet. Call it only once the user has turned one on."""

from cryogauge.formats.weather.feeds.client import FeedError, fetch_forecast
from cryogauge.formats.weather.services import SERVICES

__all__ = ["SERVICES", "FeedError", "fetch_forecast"]
