using System.Text.Json;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Microsoft.AspNetCore.Grpc.JsonTranscoding;
using Weir.Shared.Rpc;

namespace Weir.QueryApi.Surfaces.Api.Json;

/// <summary>Finds what is wrong with a request that JSON transcoding could not read.</summary>
internal static class RequestDiagnosis
{
    public static async Task<RpcException> FindFaultAsync(HttpRequest request, GrpcJsonTranscodingMetadata route)
    {
        var message = route.MethodDescriptor.InputType;
        var fault = route.HttpRule.Body == ""
            ? request.Query.Select(pair => FieldCheck.OfParameter(message, pair.Key, pair.Value))
                .FirstOrDefault(found => found is not null)
            : await FindInBodyAsync(request, message);
        return fault ?? RpcErrors.Invalid("request", "It could not be read. Compare it with /openapi/v1.json.");
    }

    private static async Task<RpcException?> FindInBodyAsync(HttpRequest request, MessageDescriptor message)
    {
        if (!request.HasJsonContentType())
        {
            return RpcErrors.Invalid("body", "Send it as JSON, with the header 'Content-Type: application/json'.");
        }

        try
        {
            request.Body.Position = 0;
            using var body = await JsonDocument.ParseAsync(request.Body);
            return FieldCheck.OfMessage(message, body.RootElement, path: "");
        }
        catch (JsonException error)
        {
            var place = $"line {error.LineNumber + 1}, byte {error.BytePositionInLine + 1}";
            return RpcErrors.Invalid("body", $"It must be a JSON object, and is not valid JSON at {place}.");
        }
        catch (InvalidOperationException)
        {
            // A JSON document decodes its strings only when they are read.
            return RpcErrors.Invalid("body", "It has text that is not valid UTF-8.");
        }
        catch (BadHttpRequestException error) when (error.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            return RpcErrors.Invalid("body", $"It is larger than {PublicApi.MaxRequestBytes >> 20} MiB.");
        }
    }
}
