from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.views import View

from .catalog import greeting
from .models import Book


def home(request):
    return HttpResponse(greeting(request.user, "personal" in request.GET))


def book_detail(request, book_id):
    return HttpResponse(get_object_or_404(Book, pk=book_id).citation())


class RecentBooks(View):
    def get(self, request, year):
        titles = [book.title for book in Book.objects.published_since(year)]
        return JsonResponse({"titles": titles})
