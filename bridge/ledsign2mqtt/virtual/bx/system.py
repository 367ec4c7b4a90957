"""The card's settings, and what it tells about itself."""

from dataclasses import replace
from ipaddress import IPv4Address
from typing import Any

from signcore.card.wire import Done, Record
from signcore.families.bx import commands
from signcore.families.bx.errors import Refusal
from signcore.families.bx.files.fonts import FontFile, FontStyle
from signcore.families.bx.files.parameters import BAUD_CODES, ParameterFile
from signcore.families.bx.frame import HOST
from signcore.families.bx.models import Model

from ..card import CardSpec
from ..quirks import Quirk
from .flash import Flash, Kept
from .refusal import require
from .stock_fonts import StockFont

_USUAL_BAUD = 57600
_FONT_DETAIL_SIZE = 30


def as_bought(spec: CardSpec) -> Kept:
    address = 1 if spec.address is None else spec.address
    width, height = spec.size
    loopback = IPv4Address("127.0.0.1")
    network = commands.SetNetwork(
        mode=commands.NetworkMode.STATIC,
        ip=loopback,
        netmask=IPv4Address("255.0.0.0"),
        gateway=loopback,
        port=commands.TCP_PORT,
        dials_in=0,
        server_ip=loopback,
        server_port=0,
        server_password="",
        heartbeat_seconds=20,
        net_id=f"BX-NET{address:06}",
    )
    parameters = ParameterFile(
        address=address,
        width=width,
        height=height,
        color=spec.colors.mask,
        green_first=int(Quirk.GREEN_FIRST in spec.quirks),
    )
    return Kept(parameters, spec.baud or _USUAL_BAUD, network, b"\x02\0BX" + address.to_bytes(2, "big"))


class System:
    def __init__(self, flash: Flash, model: Model) -> None:
        self._flash = flash
        self._model = model

    def answer(self, request: Any, *, broadcast: bool) -> Record | None:
        flash, kept = self._flash, self._flash.kept
        match request:
            case commands.Ping():
                pass
            case commands.SetAddress(address):
                require(broadcast and address < HOST)
                flash.set_parameters(replace(kept.parameters, address=address))
            case commands.GetAddress():
                require(broadcast)
                return commands.Address(kept.parameters.address)
            case commands.SetCustomer(overwrite, customer):
                require(overwrite or not kept.customer, Refusal.FILE_EXISTS)
                flash.keep(customer=customer)
            case commands.SetCarousel(hidden):
                flash.keep(carousel=not hidden)
            case commands.SetTips(tips):
                flash.keep(tips=tips)
            case commands.DeleteTips():
                flash.keep(tips=())
            case commands.SetNetwork() if self._model.has_network:
                # A 5MK has neither DHCP nor a server mode.
                modes = commands.NetworkMode
                require(
                    request.mode
                    in ((modes.DIRECT, modes.STATIC) if self._model.generation == 5 else tuple(modes))
                )
                flash.keep(network=request)
            case commands.SetMac(mac) if self._model.has_network:
                flash.keep(mac=mac)
            case _:
                return self._tell(request)
        return Done()

    def _tell(self, request: Any) -> Record | None:
        kept = self._flash.kept
        match request:
            case commands.GetFirmware():
                return commands.Firmware("F000", "VIRTUAL", "2021-02-28 00:00:00")
            case commands.GetCustomer():
                return commands.Customer(kept.customer)
            case commands.GetParameters():
                return self._parameters()
            case commands.GetFonts():
                return commands.Fonts(
                    tuple(
                        commands.CardFont(f.name[0] == "O", f.width, f.height)
                        for f in self._fonts()
                        if f.name[0] != "K"
                    )
                )
            case commands.GetFontDetails():
                return commands.FontDetails(self._fonts())
            case commands.Search() if self._model.has_network:
                net = kept.network
                return commands.Heartbeat(
                    0, 0, net.ip, net.netmask, net.gateway, net.port, kept.mac, net.net_id
                )
        return None

    def _parameters(self) -> commands.Parameters:
        file = self._flash.kept.parameters
        return commands.Parameters(
            address=file.address,
            device_type=self._model.device_type,
            baud=BAUD_CODES.get(self._flash.kept.baud, 0),
            width=file.width,
            height=file.height,
            color=2 if file.color == 3 else file.color,
            data_polarity=file.data_polarity,
            oe_polarity=file.oe_polarity,
            clock_divider=file.clock_divider,
            row_order=file.row_order,
            mirror=file.mirror,
            oe_angle=file.oe_angle,
            scan=16,
            scan_configuration=0,
            green_first=file.green_first,
        )

    def _fonts(self) -> tuple[commands.FontDetail, ...]:
        return tuple(
            commands.FontDetail(_FONT_DETAIL_SIZE, name, font.width, font.height, _style(font), font.encoding)
            for name, font in sorted(self._flash.contents.items())
            if isinstance(font, FontFile | StockFont)
        )


def _style(font: FontFile | StockFont) -> FontStyle:
    if isinstance(font, FontFile) and font.style:
        return font.style
    size = font.glyph_bytes if isinstance(font, StockFont) else len(font.glyphs)
    return FontStyle(language=bool(font.encoding), glyph_bytes=size)
