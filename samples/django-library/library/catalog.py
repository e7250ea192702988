from django.utils.translation import gettext_lazy

from .models import Author


def authors_named(prefix):
    return Author.objects.filter(name__startswith=prefix)


def first_of(authors):
    return authors.order_by("name").first()


def author_names():
    return Author.objects.values_list("name", flat=True)


def count_in(manager):
    return manager.count()


def heading():
    return gettext_lazy("Books")


def greeting(user, is_personal):
    return f"Hello, {user.username}" if is_personal else "Hello"
