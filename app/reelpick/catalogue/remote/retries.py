"""Tries an HTTP request again when its fault may pass."""

import ssl
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import TypeVar

import httpx

_Result = TypeVar("_Result")


class RequestFailedError(Exception):
    """The cause, for the caller to put into a message that says what to do."""


class CertificateError(RequestFailedError):
    pass


class PassingError(RequestFailedError):
    """Worth another try."""

    def __init__(self, cause: str, wait: float = 0) -> None:
        super().__init__(cause)
        self.wait = wait


@dataclass(frozen=True)
class Patience:
    """Times are in seconds. The pause doubles after each try, and a `Retry-After` can lengthen it."""

    tries: int = 5
    timeout: float = 20
    first_pause: float = 1
    longest_pause: float = 120
    sleep: Callable[[float], None] = time.sleep

    def run(self, attempt: Callable[[], _Result]) -> _Result:
        failures = 0
        while True:
            try:
                return self._explained(attempt)
            except PassingError as error:
                failures += 1
                if error.wait > self.longest_pause:
                    raise RequestFailedError(f"{error} and asks for a wait of {error.wait:.0f} s") from None
                if failures >= self.tries:
                    raise RequestFailedError(f"{error} ({failures} tries)") from None
                self.sleep(max(error.wait, self.first_pause * 2 ** (failures - 1)))

    def _explained(self, attempt: Callable[[], _Result]) -> _Result:
        try:
            return attempt()
        except httpx.TimeoutException:
            raise PassingError(f"timed out after {self.timeout:g} s without an answer") from None
        except (httpx.UnsupportedProtocol, httpx.InvalidURL, httpx.TooManyRedirects) as error:
            raise RequestFailedError(str(error)) from None
        except httpx.RequestError as error:
            cause: BaseException | None = error
            while cause and not isinstance(cause, ssl.SSLCertVerificationError):
                cause = cause.__cause__ or cause.__context__
            if isinstance(cause, ssl.SSLCertVerificationError):
                raise CertificateError(f"its certificate is not valid ({cause.verify_message})") from None
            raise PassingError(f"the connection failed: {str(error) or type(error).__name__}") from None


def require_ok(response: httpx.Response) -> None:
    status = response.status_code
    if status == httpx.codes.OK:
        return
    cause = f"the server answered {status} {httpx.codes.get_reason_phrase(status)}"
    if response.is_server_error or status in (httpx.codes.TOO_MANY_REQUESTS, httpx.codes.REQUEST_TIMEOUT):
        raise PassingError(cause, _asked_wait(response.headers.get("Retry-After", "")))
    raise RequestFailedError(cause)


def _asked_wait(header: str) -> float:
    with suppress(ValueError):
        return max(0.0, float(header))
    with suppress(ValueError, TypeError):
        return (parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds()
    return 0
