# One image holds the six services, the simulator and the command, which share nearly every library. Its argument picks the program.
#   docker build --file deploy/Dockerfile --tag weir:1.1.0 .
#   docker run weir:1.1.0 Weir.QueryApi.dll

# The project files alone, so that the restore below stays cached until one of them changes.
FROM --platform=$BUILDPLATFORM mcr.microsoft.com/dotnet/sdk:10.0 AS projects
WORKDIR /source
COPY . .
RUN find . -type f ! -name '*.csproj' ! -name '*.props' ! -name global.json -delete && find . -type d -empty -delete

FROM --platform=$BUILDPLATFORM mcr.microsoft.com/dotnet/sdk:10.0 AS build
ARG TARGETARCH
ENV DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1
WORKDIR /source
COPY --from=projects /source .
RUN dotnet restore tools/cli --arch $TARGETARCH
COPY . .
# With an architecture, the code is compiled ahead of time.
RUN dotnet publish tools/cli --configuration Release --arch $TARGETARCH --no-restore --output /app

# "extra" adds the time zones that query-api needs.
FROM mcr.microsoft.com/dotnet/aspnet:10.0-noble-chiseled-extra
ENV ASPNETCORE_HTTP_PORTS="" DOTNET_hostBuilder__reloadConfigOnChange=false MASSTRANSIT_USAGE_TELEMETRY=false
# tools/servers/Processes/MemoryVariables.cs gives the reasons for these.
ENV MALLOC_ARENA_MAX=1 MALLOC_MMAP_THRESHOLD_=65536 DOTNET_GCgen0size=100000
WORKDIR /app
COPY --from=build /app .
USER 1654
ENTRYPOINT ["dotnet"]
CMD ["Weir.Cli.dll", "--help"]
