"""Reading the HTML of a view as a learner would."""

import re
from html import unescape


def text_of(html):
    html = re.sub(r"<style>.*?</style>", "", html, flags=re.S)
    html = re.sub(r'<span class="rf-name">(.*?)</span>', r"{\1}", html)
    html = re.sub(r"</(dd|div|li|dt|summary)>|<br>|<span class=\"rf-why\">", " ", html)
    return " ".join(unescape(re.sub(r"<[^>]*>", "", html)).replace("\u200b", "|").split())


def cursors(html):
    """Give what each cursor is on."""
    found = []
    for start in re.finditer(r'<span class="rf-cursor', html):
        depth = 0
        for tag in re.finditer(r"</?span", html[start.start() :]):
            depth += -1 if tag[0] == "</span" else 1
            if not depth:
                found.append(text_of(html[start.start() : start.start() + tag.start()]))
                break
    return found
