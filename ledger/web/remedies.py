"""Messages whose remedy names a command, as the console offers the same remedy."""

from domain.messages import JOINED, Message, joined

# By the code of the message that each replaces. It is given that message's values.
_IN_THE_CONSOLE: dict[str, Message] = {}


def for_the_console(message: Message) -> Message:
    """The same message, with every part that names a command reworded."""
    if message.template == JOINED:
        parts = message.values["parts"]
        new = [for_the_console(each) if isinstance(each, Message) else each for each in parts]
        same = all(a is b for a, b in zip(new, parts, strict=True))
        return message if same else joined(new, message.values["separator"])
    if other := _IN_THE_CONSOLE.get(message.code):
        return Message.restored(
            other.template.format_map(message.values), other.code, other.template, message.values
        )
    return message
