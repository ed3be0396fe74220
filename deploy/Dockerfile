# Build from the repository's root: docker build -f deploy/Dockerfile -t supplychain:1.2.0 .
FROM node:22-bookworm-slim AS node

FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
# The build restores ApexCharts and the embedded PostgreSQL with npm.
COPY --from=node /usr/local /usr/local
WORKDIR /source
COPY . .
RUN dotnet publish src/SupplyChain.Host -c Release -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
RUN install -d -o 1654 -g 1654 /data
ENV PATH=/app:$PATH
ENV ASPNETCORE_HTTP_PORTS=""
ENV SUPPLYCHAIN_URLS=http://0.0.0.0:8080
ENV SUPPLYCHAIN_DATA=/data
ENV SUPPLYCHAIN_LOGS=json
# The base image's user "app", by number so that Kubernetes can see that it is not root.
USER 1654:1654
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=12s --start-period=60s CMD ["supplychain", "health"]
ENTRYPOINT ["supplychain"]
CMD ["serve"]
