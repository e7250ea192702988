from django.urls import path

from . import views

urlpatterns = [
    path("", views.home),
    path("books/<int:book_id>/", views.book_detail),
    path("since/<int:year>/", views.RecentBooks.as_view()),
]
