"""Tables and the chart."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from html import escape

COLORS = ["#8a8f98", "#2f6fde", "#e8872b", "#3b9c6a"]


def table(title: str, head: Sequence[str], rows: Sequence[Sequence[str]], note: str = "") -> str:
    lines = [f"### {title}", "", "| " + " | ".join(head) + " |", "|---|" + "---:|" * (len(head) - 1)]
    lines += ["| " + " | ".join(row) + " |" for row in rows]
    return "\n".join(lines + (["", note] if note else [])) + "\n"


def chart(title: str, seconds: Mapping[str, Mapping[str, float]]) -> str:
    """An SVG with a group of bars for each scene, and in it a bar for each program."""
    programs = list(next(iter(seconds.values())))
    longest = max(value for times in seconds.values() for value in times.values())
    group = 14 * len(programs) + 12
    height = 64 + group * len(seconds)
    parts = [f'<rect width="720" height="{height}" fill="#fff"/>', f'<text x="12" y="20">{escape(title)}</text>']
    for index, program in enumerate(programs):
        x = 70 + 160 * index
        parts.append(f'<rect x="{x}" y="32" width="12" height="12" fill="{COLORS[index]}"/>')
        parts.append(f'<text x="{x + 17}" y="42">{escape(program)}</text>')
    for row, (scene, times) in enumerate(seconds.items()):
        top = 60 + group * row
        parts.append(f'<text x="12" y="{top + group // 2 - 3}">{escape(scene)}</text>')
        for index, program in enumerate(programs):
            y, width = top + 14 * index, 590 * times[program] / longest
            parts.append(f'<rect x="70" y="{y}" width="{width:.1f}" height="12" fill="{COLORS[index]}"/>')
            parts.append(f'<text x="{width + 75:.1f}" y="{y + 10}" font-size="11">{times[program]:.2f}</text>')
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 {height}" width="720" font-family="sans-serif" font-size="13">'
    return "\n".join([opening, *parts, "</svg>"]) + "\n"
