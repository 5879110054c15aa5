namespace Weir.Simulator.Mastodon;

/// <summary>Serves the routes that post, read, boost, unboost and delete a status.</summary>
internal static class StatusEndpoints
{
    /// <summary>
    /// Does something to a status, and returns the status to reply with, or null for 404.
    /// </summary>
    private delegate Status? StatusAction(MastodonUser user, Status status);

    public static void MapStatuses(this RouteGroupBuilder api, MastodonServer server)
    {
        api.MapPost("/v1/statuses", (HttpRequest request) => PostAsync(server, request));
        api.MapGet("/v1/statuses/{id}", (string id, HttpRequest request) => Run(server, request, id, Read));
        api.MapDelete("/v1/statuses/{id}", (string id, HttpRequest request) => Run(server, request, id, Delete));
        api.MapPost("/v1/statuses/{id}/reblog", (string id, HttpRequest request) => Run(server, request, id, Boost));
        api.MapPost("/v1/statuses/{id}/unreblog", (string id, HttpRequest request) =>
            Run(server, request, id, Unboost));
    }

    private static async Task<IResult> PostAsync(MastodonServer server, HttpRequest request)
    {
        var parameters = await RequestParameters.ReadAsync(request);
        var user = server.GrantOf(request)?.User;
        if (user is null)
        {
            return MastodonReply.Unauthorized;
        }

        var status = user.Post(parameters["status"] ?? "", parameters["visibility"] ?? "public");
        return new MastodonReply(MastodonJson.Status(status, user));
    }

    private static IResult Run(MastodonServer server, HttpRequest request, string id, StatusAction action)
    {
        var user = server.GrantOf(request)?.User;
        if (user is null)
        {
            return MastodonReply.Unauthorized;
        }

        var status = server.FindStatuses(candidate => candidate.Id == id).FirstOrDefault();
        if (status is null)
        {
            return MastodonReply.NotFound;
        }

        var result = action(user, status);
        return result is null ? MastodonReply.NotFound : new MastodonReply(MastodonJson.Status(result, user));
    }

    private static Status Read(MastodonUser user, Status status) => status;

    private static Status Boost(MastodonUser user, Status status) => user.Boost(status.Reblog ?? status);

    // As on a real server, the reply is the boosted post. It does not name the wrapper that was deleted.
    private static Status Unboost(MastodonUser user, Status status)
    {
        user.BoostOf(status)?.Delete();
        return status;
    }

    private static Status? Delete(MastodonUser user, Status status)
    {
        if (status.Author != user)
        {
            return null;
        }

        status.Delete();
        return status;
    }
}
