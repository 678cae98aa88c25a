from apps.accounts.models.laboratory import Laboratory
from apps.accounts.models.signature import Signature
from apps.accounts.models.token import Scope, Token
from apps.accounts.models.user import User

__all__ = ["Laboratory", "Scope", "Signature", "Token", "User"]
