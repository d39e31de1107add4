FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY .editorconfig global.json Directory.Build.props Directory.Packages.props ./
COPY src src
COPY wwwroot wwwroot
RUN dotnet publish src/PredictionWeb --configuration Release --use-current-runtime --no-self-contained --output /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
RUN install --directory --owner="$APP_UID" --group="$APP_UID" --mode=700 /data
COPY --from=build /app /app
COPY NOTICE.md /app/
USER $APP_UID
ENV PREDICTIONWEB_DataDir=/data PREDICTIONWEB_Urls=http://*:8080 ASPNETCORE_HTTP_PORTS=
VOLUME /data
EXPOSE 8080
# The image has no curl, so bash makes the request.
HEALTHCHECK --interval=15s --timeout=5s --start-period=60s \
  CMD ["bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/8080 && printf 'GET /healthz HTTP/1.0\\r\\nHost: localhost\\r\\n\\r\\n' >&3 && head -n 1 <&3 | grep -q ' 200 '"]
ENTRYPOINT ["dotnet", "/app/PredictionWeb.dll"]
CMD ["serve"]
