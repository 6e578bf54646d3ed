"""What the modems' twins share: AT commands in, and answers out when their time has come."""

from ..bench import bench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..modules.machine import UART


class AtModem:
    """`bench.faults[radio]` says what is wrong with it."""

    def __init__(self, radio: str, baudrate: int) -> None:
        self.commands: list[str] = []  # the last that it has heard
        self._radio = radio
        self._baudrate = baudrate
        self._ready_us: int | None = None  # None while it is off
        self._echo = True
        self._typed = b""
        self._pending: list[tuple[int, bytes]] = []

    @property
    def is_on(self) -> bool:
        return self._ready_us is not None

    @property
    def fault(self) -> str | None:
        return bench.faults.get(self._radio)

    def turn_on(self, boot_us: int) -> None:
        self._ready_us, self._echo, self._typed = bench.now_us + boot_us, True, b""
        bench.radios.add(self._radio)
        bench.count(self._radio + "_starts")

    def turn_off(self) -> None:
        self._ready_us, self._pending = None, []
        bench.radios.discard(self._radio)

    def receive(self, data: bytes, uart: "UART") -> None:
        if self.is_on:
            # The bench forgets it at a reset, which the modem outlasts.
            bench.radios.add(self._radio)
        ready = self._ready_us is not None and bench.now_us >= self._ready_us
        if ready and uart.baudrate == self._baudrate and self.fault != "unplugged":
            self.hear(data)

    def transmit(self, uart: "UART") -> bytes:
        data = b""
        while self._pending and self._pending[0][0] <= bench.now_us:
            data += self._pending.pop(0)[1]
        return data

    def hear(self, data: bytes) -> None:
        if self._echo:
            self.put(data)
        lines = (self._typed + data).split(b"\r")
        self._typed = lines.pop()
        for line in lines:
            if b"AT" in line:
                command = line[line.index(b"AT") :].decode()
                self.commands = self.commands[-199:] + [command]
                if command in ("AT", "ATE0"):
                    self._echo = self._echo and command == "AT"
                    self.say("OK")
                else:
                    self.obey(command)

    def obey(self, command: str) -> None:
        raise NotImplementedError

    def say(self, *lines: str, after_us: int = 20_000) -> None:
        self.put("".join("\r\n%s\r\n" % line for line in lines).encode(), after_us)

    def put(self, data: bytes, after_us: int = 0) -> None:
        self._pending.append((bench.now_us + after_us, data))
