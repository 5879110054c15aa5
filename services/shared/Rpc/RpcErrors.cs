using Google.Protobuf.WellKnownTypes;
using Google.Rpc;
using Grpc.Core;

namespace Weir.Shared.Rpc;

/// <summary>Makes the errors that gRPC calls fail with.</summary>
public static class RpcErrors
{
    /// <summary>
    /// Makes an INVALID_ARGUMENT that names the field, in its message and in a <c>google.rpc.BadRequest</c>.
    /// </summary>
    public static RpcException Invalid(string field, string problem)
    {
        var violation = new BadRequest.Types.FieldViolation { Field = field, Description = problem };
        var status = new Google.Rpc.Status
        {
            Code = (int)Code.InvalidArgument,
            Message = $"{field}: {problem}",
            Details = { Any.Pack(new BadRequest { FieldViolations = { violation } }) },
        };
        return status.ToRpcException();
    }

    public static RpcException NotFound(string message) => Of(StatusCode.NotFound, message);

    public static RpcException Of(StatusCode code, string message) => new(new Grpc.Core.Status(code, message));
}
