using Grpc.Core;
using NUnit.Framework;

namespace Weir.TestSupport;

public static class RpcAssert
{
    /// <summary>Fails unless the call ends with this status, and with a message that names <paramref name="cause"/>.</summary>
    public static async Task FailsAsync<T>(AsyncUnaryCall<T> call, StatusCode code, string cause = "")
    {
        try
        {
            Assert.Fail($"Expected {code}, but the call returned {await call}");
        }
        catch (RpcException error)
        {
            Assert.That(error.StatusCode, Is.EqualTo(code), error.Status.Detail);
            Assert.That(error.Status.Detail, Does.Contain(cause));
        }
    }
}
