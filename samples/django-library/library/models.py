from django.db import models


class Author(models.Model):
    name = models.CharField(max_length=80)

    def __str__(self):
        return self.name

    def shelf(self):
        return self.books.order_by("title")


class BookQuerySet(models.QuerySet):
    def published_since(self, year):
        return self.filter(year__gte=year)


class Book(models.Model):
    title = models.CharField(max_length=200)
    year = models.IntegerField()
    author = models.ForeignKey(Author, models.CASCADE, related_name="books")

    objects = BookQuerySet.as_manager()

    def citation(self, with_year=True):
        return f"{self.author}: {self.title}" + (f" ({self.year})" if with_year else "")
