"""Rows of simulated files of digital levels, built word by word."""


def gsi(*rows, wide=False):
    """Each row is a method's number, or a point's name with {word index: metres}."""
    size, text = 16 if wide else 8, []
    for block, row in enumerate(rows, 1):
        if isinstance(row, int):
            words = [f"41{block:04}+" + f"?{row:.>7}".rjust(size, "0")]
        else:
            words = [f"11{block:04}+{row[0]:0>{size}}"]
            words += [f"{i:.<5}8{round(v * 1e5):+0{size + 1}}" for i, v in row[1].items()]
        text.append("*" * wide + " ".join(words) + " ")
    return "\n".join(text) + "\n"


def bf_line(*route, rise=0.25):
    """The rows of a BF line through these points, with the same rise at each setup."""
    rows = [1, (route[0], {83: 10})]
    for k, (back, fore) in enumerate(zip(route, route[1:], strict=False), 1):
        rows += [(back, {32: 20, 331: 1.5}), (fore, {32: 30, 332: 1.5 - rise})]
        rows += [(fore, {574: 50 * k, 83: 10 + k * rise})]
    return rows


def m5(*rows):
    """Each row is a remark, or a point's name with {tag: metres}; "name#" is a rejected row."""
    text = []
    for address, row in enumerate(rows, 1):
        if isinstance(row, str):
            words, _, number = row.partition("|")
            head, values = f"TO  {words:23}{number:>4}", []
        else:
            name, code = row[0].rstrip("#"), "#####" * row[0].endswith("#")
            head = f"KD1 {name:>8}{code:19}"
            values = [f"{tag:2} {value:14.5f} m   " for tag, value in row[1].items()]
        blocks = "|".join(f"{value:22}" for value in [*values, "", "", ""][:3])
        text.append(f"For M5|Adr {address:5}|{head}|{blocks}| ")
    return "\n".join(text) + "\n"
