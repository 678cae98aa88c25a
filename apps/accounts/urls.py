from django.urls import path

from apps.accounts import views

urlpatterns = [
    path("sign-in/", views.sign_in, name="sign-in"),
    path("sign-in/sso/", views.to_provider, name="single-sign-on"),
    path("sign-in/sso/return/", views.from_provider, name="single-sign-on-return"),
    path("sign-out/", views.sign_out, name="sign-out"),
    path("setup/<str:key>/", views.first_start, name="setup"),
]
