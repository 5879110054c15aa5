using Google.Protobuf.WellKnownTypes;
using Google.Rpc;
using Grpc.Core;

namespace Weir.Shared.Rpc;

public static class RpcErrors
{
    /// <summary>INVALID_ARGUMENT, with the field named in the message and in a <c>google.rpc.BadRequest</c> detail.</summary>
    public static RpcException Invalid(string field, string problem) => new Google.Rpc.Status
    {
        Code = (int)Code.InvalidArgument,
        Message = $"{field}: {problem}",
        Details =
        {
            Any.Pack(new BadRequest { FieldViolations = { new BadRequest.Types.FieldViolation { Field = field, Description = problem } } }),
        },
    }.ToRpcException();

    public static RpcException NotFound(string message) => Of(StatusCode.NotFound, message);

    public static RpcException Of(StatusCode code, string message) => new(new Grpc.Core.Status(code, message));
}
