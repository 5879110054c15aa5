using Microsoft.AspNetCore.Grpc.JsonTranscoding;
using Microsoft.OpenApi.Models;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace Weir.QueryApi.Surfaces.Api;

/// <summary>
/// Describes the JSON routes in an OpenAPI document, which is made from the protos and their comments.
/// </summary>
internal static class OpenApi
{
    private const string BearerScheme = "bearer";

    public static IServiceCollection AddOpenApiDocument(this IServiceCollection services) =>
        services.AddGrpcSwagger().AddSwaggerGen(Configure);

    private static void Configure(SwaggerGenOptions swagger)
    {
        swagger.SwaggerDoc("v1", new OpenApiInfo { Title = "Weir", Version = "v1" });
        swagger.DocInclusionPredicate(
            (_, route) => route.RelativePath?.StartsWith("v1/", StringComparison.Ordinal) == true);

        swagger.SchemaFilter<AnyFilter>();
        swagger.CustomOperationIds(route => route.ActionDescriptor.EndpointMetadata
            .OfType<GrpcJsonTranscodingMetadata>()
            .First().MethodDescriptor.Name);

        swagger.AddSecurityDefinition(BearerScheme, new OpenApiSecurityScheme
        {
            Type = SecuritySchemeType.Http,
            Scheme = BearerScheme,
            Description = "The admin key, or a member's token.",
        });
        var bearer = new OpenApiSecurityScheme
        {
            Reference = new OpenApiReference { Type = ReferenceType.SecurityScheme, Id = BearerScheme },
        };
        swagger.AddSecurityRequirement(new OpenApiSecurityRequirement { [bearer] = [] });

        var comments = Path.Combine(AppContext.BaseDirectory, "Weir.Contracts.xml");
        if (File.Exists(comments))
        {
            swagger.IncludeXmlComments(comments);
            swagger.IncludeGrpcXmlComments(comments, includeControllerXmlComments: true);
        }
    }

    /// <summary>
    /// Lets the members of an error's details be of any type. As generated, they must all be objects, which
    /// <c>@type</c> is not, and a TypeScript client then does not compile.
    /// </summary>
    private sealed class AnyFilter : ISchemaFilter
    {
        public void Apply(OpenApiSchema schema, SchemaFilterContext context)
        {
            if (context.Type == typeof(Google.Protobuf.WellKnownTypes.Any))
            {
                schema.AdditionalProperties = new OpenApiSchema();
            }
        }
    }
}
