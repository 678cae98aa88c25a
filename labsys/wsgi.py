import os

from django.core.wsgi import get_wsgi_application

from labsys import data_folder

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labsys.settings")
data_folder.prepare(data_folder.locate())
application = get_wsgi_application()
