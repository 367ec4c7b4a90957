"""The card's own formats for clocks and timers."""

import re
from datetime import datetime

_CLOCK_FIELD = re.compile(r"%(yyyy|yy|MM?|dd?|HH?|hh?|mm?|ss?|[wWtT%])")
_TIMER_FIELD = re.compile(r"%([DHhMmSs])")
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def clock_text(pattern: str, time: datetime) -> str:
    numbers = {
        "M": time.month,
        "d": time.day,
        "H": time.hour,
        "h": time.hour % 12 or 12,
        "m": time.minute,
        "s": time.second,
    }
    words = {
        "yyyy": f"{time.year:04}",
        "yy": f"{time.year % 100:02}",
        "w": _WEEKDAYS[time.weekday()],
        "W": "星期" + "一二三四五六日"[time.weekday()],
        "t": "AM" if time.hour < 12 else "PM",
        "T": "上午" if time.hour < 12 else "下午",
        "%": "%",
    }
    return _CLOCK_FIELD.sub(
        lambda found: words.get(found[1]) or str(numbers[found[1][0]]).zfill(len(found[1])), pattern
    )


def timer_text(pattern: str, seconds: int) -> str:
    fields = {
        "D": seconds // 86400,
        "H": seconds // 3600,
        "M": seconds // 60,
        "S": seconds,
        "h": f"{seconds // 3600 % 24:02}",
        "m": f"{seconds // 60 % 60:02}",
        "s": f"{seconds % 60:02}",
    }
    return _TIMER_FIELD.sub(lambda found: str(fields[found[1]]), pattern)
