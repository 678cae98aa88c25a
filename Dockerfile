FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/labsys \
    && /opt/labsys/bin/pip install --no-cache-dir --constraint constraints.txt ".[s3,seal,sso]"

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home labsys && install -d -o labsys -g labsys -m 700 /data
COPY --from=build /opt/labsys /opt/labsys
ENV PATH=/opt/labsys/bin:$PATH LABSYS_DATA_DIR=/data PYTHONUNBUFFERED=1
USER labsys
WORKDIR /home/labsys
VOLUME /data
EXPOSE 8000
CMD ["labsys", "serve", "--host", "0.0.0.0"]
