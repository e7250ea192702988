from django.contrib.auth.models import User
from django.test import TestCase

from library import catalog
from library.models import Author, Book


class LibraryTests(TestCase):
    @classmethod
    def setUpTestData(cls):
        cls.author = Author.objects.create(name="Austen")
        cls.book = Book.objects.create(title="Emma", year=1815, author=cls.author)
        cls.reader = User.objects.create(username="reader")

    def test_query_sets_stay_lazy(self):
        with self.assertNumQueries(0):
            authors = catalog.authors_named("Au")
            shelf = self.author.shelf()
        with self.assertNumQueries(1):
            self.assertEqual(catalog.first_of(authors), self.author)
        self.assertEqual(list(shelf), [self.book])

    def test_user_is_loaded_only_when_needed(self):
        self.client.force_login(self.reader)
        with self.assertNumQueries(0):
            self.assertContains(self.client.get("/"), "Hello")
        self.assertContains(self.client.get("/?personal"), "Hello, reader")

    def test_catalog(self):
        self.assertIsNone(catalog.first_of(catalog.authors_named("Z")))
        self.assertEqual(catalog.count_in(self.author.books), 1)
        self.assertEqual(list(catalog.author_names()), ["Austen"])
        self.assertEqual(catalog.heading(), "Books")

    def test_pages(self):
        self.assertContains(self.client.get(f"/books/{self.book.pk}/"), "Austen: Emma (1815)")
        self.assertEqual(self.client.get("/since/1800/").json(), {"titles": ["Emma"]})
