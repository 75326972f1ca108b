"""Sending one alert as a plain-text email."""

from email.errors import MessageError
from email.headerregistry import Address
from email.message import EmailMessage
from email.utils import formatdate, parseaddr

import aiosmtplib
from yarl import URL

from mobile_api.notifications.messages import ALERTS_PATH, Message, TryLater, Undeliverable
from scoring.errors import InputError

_PORTS = {"smtp": 587, "smtps": 465}
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")


class Mailer:
    """`smtp_url` is smtp://[user:password@]host[:port], which uses STARTTLS, or smtps://..."""

    def __init__(self, smtp_url: str, sender: str, public_url: str) -> None:
        self._server = _server(smtp_url)
        name, address = parseaddr(sender)
        try:
            self._sender = Address(name or "Myoclock", addr_spec=address)
        except (ValueError, IndexError, MessageError):
            raise InputError(f"The sender of mail is {sender!r}, which is no address.") from None
        self._link = public_url.rstrip("/") + ALERTS_PATH

    async def send(self, message: Message, to: str) -> None:
        server = self._server
        implicit_tls = server.scheme == "smtps"
        # A password never crosses a network in the clear. Without one, TLS is used if offered.
        must_upgrade = bool(server.user) and server.host not in _THIS_MACHINE
        try:
            await aiosmtplib.send(
                self._letter(message, to),
                hostname=server.host,
                port=server.explicit_port or _PORTS[server.scheme],
                local_hostname=self._sender.domain,
                username=server.user,
                password=server.password,
                use_tls=implicit_tls,
                start_tls=False if implicit_tls else must_upgrade or None,
            )
        except aiosmtplib.SMTPRecipientsRefused as refusal:
            code = refusal.recipients[0].code
            failure = Undeliverable if code >= 500 else TryLater
            raise failure(f"The mail server answered {code} to the recipient.") from None
        except aiosmtplib.SMTPResponseException as error:
            raise TryLater(f"The mail server answered {error.code}.") from None
        except (aiosmtplib.SMTPException, OSError) as error:
            raise TryLater(type(error).__name__) from None

    def _letter(self, message: Message, to: str) -> EmailMessage:
        """A name stays out of the headers, where even one line of it could be read as encoding."""
        letter = EmailMessage()
        try:
            letter["To"] = Address(addr_spec=to)
        except (ValueError, IndexError, MessageError):
            raise Undeliverable("The recipient's address is malformed.") from None
        letter["From"] = self._sender
        letter["Subject"] = f"Myoclock: {message.discreet.removesuffix('.')}"
        letter["Date"] = formatdate(usegmt=True)
        letter["Message-ID"] = f"<{message.id}@{self._sender.domain}>"  # the same on every attempt
        letter["Auto-Submitted"] = "auto-generated"
        paragraphs = (
            f"About {message.about}" if message.about else "",
            f"{message.headline}.",
            message.advice,
            f"See it in Myoclock:\n{self._link}",
            "Myoclock is not for emergencies. You can turn these emails off in its settings.",
        )
        letter.set_content("\n\n".join(filter(None, paragraphs)), cte="quoted-printable")
        return letter


def _server(smtp_url: str) -> URL:
    """The error leaves the URL out, since it may hold a password."""
    wrong = InputError("The mail server must be smtp://[user:password@]host[:port] or smtps://...")
    try:
        url = URL(smtp_url)
    except ValueError:
        raise wrong from None
    if url.scheme not in _PORTS or not url.host:
        raise wrong
    return url
