"""Decimal text for numbers of any size, whatever `sys.get_int_max_str_digits()` says."""

_SAFE_DIGITS = 600  # The lowest limit that Python allows is 640.


def to_decimal(number: int) -> str:
    if number < 0:
        return "-" + to_decimal(-number)
    digits = number.bit_length() * 3 // 10
    if digits < _SAFE_DIGITS:
        return str(number)
    high, low = divmod(number, 10 ** (digits // 2))
    return to_decimal(high) + to_decimal(low).zfill(digits // 2)


def from_decimal(digits: str) -> int:
    if len(digits) < _SAFE_DIGITS:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return from_decimal(digits[:-half]) * scale + from_decimal(digits[-half:])
