using Weir.QueryApi.Access.Browsers;
using Weir.QueryApi.Access.Joining;
using Weir.QueryApi.Access.OAuth;
using Weir.Shared.Bus;

namespace Weir.QueryApi.Access;

/// <summary>The access module knows who is calling, what they may do, and how often.</summary>
internal static class AccessSetup
{
    public static IServiceCollection AddAccess(this IServiceCollection services)
    {
        services.AddSettings<AuthOptions>("Auth");
        services.AddSettings<RateLimitOptions>("RateLimit");
        services.AddSettings<WebOptions>("Web");
        services.AddSingleton<RateLimits>().AddSingleton<PublicUrls>().AddSingleton<SecretBox>();
        services.AddScoped<Caller>().AddScoped<Tokens>().AddScoped<BrowserSessions>();
        services.AddScoped<Tickets>().AddExpiry<Tickets>();

        services.AddSettings<JoinOptions>("Join");
        services.AddScoped<Admissions>().AddScoped<Invitations>();

        services.AddSettings<SignInOptions>("SignIn");
        services.AddScoped<OAuthClient>().AddScoped<OAuthHttp>();
        return services.AddScoped<SignInFlow>().AddScoped<BlueskySessions>();
    }

    /// <summary>Counts each request to these routes, which need no credentials, against its client's address.</summary>
    public static TBuilder LimitByAddress<TBuilder>(this TBuilder routes)
        where TBuilder : IEndpointConventionBuilder =>
        routes.AddEndpointFilter(async (context, next) =>
        {
            var http = context.HttpContext;
            return http.RequestServices.GetRequiredService<RateLimits>().TryTakeAnonymous(http)
                ? await next(context)
                : Results.Text(RateLimits.TooManyAnonymousRequests, statusCode: StatusCodes.Status429TooManyRequests);
        });
}
