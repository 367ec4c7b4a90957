"""The `card` commands. Each imports its own code, so that the others start quickly."""

from pathlib import Path
from typing import Annotated

import typer

from ..errors import UserError
from .target import Target, card_command

card = typer.Typer(help="Set up and look after one card.", no_args_is_help=True)


def _png(path: Path | None) -> Path | None:
    """A sample is overwritten unasked, so a slip must not be able to name a font or a configuration."""
    if path and path.suffix.lower() != ".png":
        raise UserError(f"--sample needs a name that ends in .png, unlike {path}")
    return path


Yes = Annotated[bool, typer.Option("--yes", "-y", help="Do not ask before anything is lost.")]
Sample = Annotated[Path | None, typer.Option(help="Write a PNG of how it will look.", callback=_png)]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Convert and show, but change nothing on the card.")]
Size = Annotated[str | None, typer.Option(help="Scale to WIDTHxHEIGHT. Default: the screen's size.")]


@card_command(card)
async def info(target: Target, words: list[str]) -> None:
    """What the card says about itself."""
    from .reporting import show_info

    await show_info(target)


@card_command(card, "[NAME...]")
async def get(target: Target, words: list[str]) -> None:
    """The card's settings and what they mean, or only the values of those named."""
    from .adjusting import show_settings

    await show_settings(target, words)


@card_command(card, "NAME=VALUE...")
async def set_(target: Target, words: list[str], yes: Yes = False) -> None:
    """Change settings, and read them back. `card get` lists them."""
    from .adjusting import change_settings

    await change_settings(target, words, yes=yes)


@card_command(card)
async def test(
    target: Target,
    words: list[str],
    seconds: Annotated[float, typer.Option(min=0, max=86400, help="How long to show it.")] = 60,
    sample: Sample = None,
) -> None:
    """Show a pattern that reveals a wrong size, scan, colour order or wiring."""
    from .pattern import show_pattern

    await show_pattern(target, seconds, sample)


@card_command(card)
async def files(target: Target, words: list[str]) -> None:
    """List what is stored on the card."""
    from .transfers import list_files

    await list_files(target)


@card_command(card, "KIND/NAME FILE")
async def download(target: Target, words: list[str], yes: Yes = False) -> None:
    """Copy a file from the card."""
    from .transfers import download_file

    await download_file(target, words[0], Path(words[1]), yes=yes)


@card_command(card, "KIND/NAME FILE")
async def upload(target: Target, words: list[str], yes: Yes = False) -> None:
    """Copy a file that is already in the card's format to the card."""
    from .transfers import upload_file

    await upload_file(target, words[0], Path(words[1]), yes=yes)


@card_command(card, "KIND/NAME...")
async def delete(target: Target, words: list[str], yes: Yes = False) -> None:
    """Delete files from the card."""
    from .erasing import delete_files

    await delete_files(target, words, yes=yes)


@card_command(card, "FILE")
async def backup(target: Target, words: list[str], yes: Yes = False) -> None:
    """Save every setting and file that the card lets us read."""
    from .backups import back_up

    await back_up(target, Path(words[0]), yes=yes)


@card_command(card, "FILE")
async def restore(
    target: Target,
    words: list[str],
    everything: Annotated[bool, typer.Option("--all", help="Address, baud and network too.")] = False,
    yes: Yes = False,
) -> None:
    """Put a backup on this card, or on another of its family."""
    from .backups import restore_backup

    await restore_backup(target, Path(words[0]), everything=everything, yes=yes)


@card_command(card, "FILE")
async def font(
    target: Target,
    words: list[str],
    number: Annotated[int, typer.Option(help="Its number on the card: see `card files`.")],
    height: Annotated[
        int | None, typer.Option(min=6, max=128, help="In pixels. Default: 16, or a bitmap font's own.")
    ] = None,
    width: Annotated[
        int | None, typer.Option(min=3, max=64, help="Of an ASCII character. Default: half the height.")
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(help="ascii, gb2312, gbk or big5. Default: the card's.")
    ] = None,
    sample: Sample = None,
    dry_run: DryRun = False,
    yes: Yes = False,
) -> None:
    """Build a card font from a TTF, OTF or BDF file, and upload it."""
    from .artwork import Delivery, send_font

    await send_font(target, Path(words[0]), height, width, encoding, Delivery(number, sample, dry_run, yes))


@card_command(card)
async def glyphs(
    target: Target,
    words: list[str],
    remove: Annotated[bool, typer.Option("--remove", help="Take them off the card again.")] = False,
    yes: Yes = False,
) -> None:
    """Upload fonts with more alphabets, icons and chart parts. With -c, also the script of `font_file`."""
    from .glyphs import set_glyphs

    await set_glyphs(target, remove=remove, yes=yes)


@card_command(card, "FILE...")
async def picture(
    target: Target,
    words: list[str],
    number: Annotated[int, typer.Option(help="The first one's number on the card: see `card files`.")],
    size: Size = None,
    sample: Sample = None,
    dry_run: DryRun = False,
    yes: Yes = False,
) -> None:
    """Convert PNG, JPEG, GIF or BMP pictures to the panel's colours, and upload them."""
    from .artwork import Delivery, send_pictures

    await send_pictures(target, [Path(word) for word in words], size, Delivery(number, sample, dry_run, yes))


@card_command(card, "PAYLOAD")
async def logo(
    target: Target,
    words: list[str],
    seconds: Annotated[int, typer.Option(min=1, max=65535, help="How long it shows.")] = 5,
    yes: Yes = False,
) -> None:
    """Store what a BX card shows as it starts: text, or content as JSON."""
    from .automating import set_logo

    await set_logo(target, words[0], seconds, yes=yes)


@card_command(card, "NAME PAYLOAD...")
async def batch(target: Target, words: list[str], yes: Yes = False) -> None:
    """Store commands that a ZkLED card can run by itself: content, power, brightness, relays, speech."""
    from .automating import set_batch

    await set_batch(target, words[0], words[1:], yes=yes)


@card_command(card, "EVENT BATCH...")
async def event(
    target: Target,
    words: list[str],
    at: Annotated[str | None, typer.Option(help="For timer1 and timer2: the time of day.")] = None,
    days: Annotated[str | None, typer.Option(help="For timers, as in mon,wed. Default: every day.")] = None,
    after: Annotated[int | None, typer.Option(min=1, max=2**24, help="For silence: seconds.")] = None,
    yes: Yes = False,
) -> None:
    """Have a ZkLED card run batch files at an event: boot, timer1, timer2 or silence."""
    from .automating import read_timing, set_event

    await set_event(target, words[0], words[1:], read_timing(at, days, after), yes=yes)


@card_command(card, "[FILE]")
async def check(
    target: Target,
    words: list[str],
    guided: Annotated[
        bool, typer.Option("--guided", help="Also ask what you see and hear, and print the settings to add.")
    ] = False,
    yes: Yes = False,
) -> None:
    """Ask every harmless question, and write the raw replies to a report (default: card-check.json)."""
    from .reporting import write_report

    await write_report(target, Path(words[0] if words else "card-check.json"), guided=guided, yes=yes)


@card_command(card, "[WHAT]")
async def erase(target: Target, words: list[str], yes: Yes = False) -> None:
    """Format or reset the card. With no WHAT, list the choices and what each loses."""
    from .erasing import erase_card

    await erase_card(target, words[0] if words else None, yes=yes)


@card_command(card, "FILE")
async def upgrade(target: Target, words: list[str], yes: Yes = False) -> None:
    """Replace the card's firmware with a file from its maker."""
    from .erasing import upgrade_firmware

    await upgrade_firmware(target, Path(words[0]), yes=yes)
