using Microsoft.OpenApi.Models;

namespace Weir.QueryApi.Access;

/// <summary>The JSON routes as an OpenAPI document, made from the protos and their comments.</summary>
internal static class OpenApi
{
    private const string Bearer = "bearer";

    public static IServiceCollection AddOpenApiDocument(
        this IServiceCollection services) => services.AddGrpcSwagger().AddSwaggerGen(swagger =>
    {
        swagger.SwaggerDoc("v1", new OpenApiInfo { Title = "Weir", Version = "v1" });
        swagger.DocInclusionPredicate((_, route) => route.RelativePath?.StartsWith("v1/", StringComparison.Ordinal) == true);
        swagger.AddSecurityDefinition(Bearer, new OpenApiSecurityScheme
        {
            Type = SecuritySchemeType.Http,
            Scheme = Bearer,
            Description = "The admin key, or a member's token.",
        });
        swagger.AddSecurityRequirement(new() { [new() { Reference = new() { Type = ReferenceType.SecurityScheme, Id = Bearer } }] = [] });

        var comments = Path.Combine(AppContext.BaseDirectory, "Weir.Contracts.xml");
        if (File.Exists(comments))
        {
            swagger.IncludeXmlComments(comments);
            swagger.IncludeGrpcXmlComments(comments, includeControllerXmlComments: true);
        }
    });

    public static void MapOpenApiDocument(this WebApplication app) => app.MapSwagger("/openapi/{documentName}.json");
}
