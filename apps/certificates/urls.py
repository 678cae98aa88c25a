from django.urls import path

from apps.certificates import views

urlpatterns = [path("verify/<slug:token>/", views.verify, name="verify")]
