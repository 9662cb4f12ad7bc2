"""English and Japanese: the one gettext catalogue, and wording a message from it."""

from ledger.i18n.language import ENGLISH, JAPANESE, LANGUAGES, Language, language_named
from ledger.i18n.names import Names, names_in

__all__ = ["ENGLISH", "JAPANESE", "LANGUAGES", "Language", "Names", "language_named", "names_in"]
