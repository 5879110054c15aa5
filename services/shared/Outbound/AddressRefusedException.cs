namespace Weir.Shared.Outbound;

/// <summary>The guard refused to connect. Trying again will not help.</summary>
public sealed class AddressRefusedException(string message) : Exception(message)
{
    /// <summary>Tells whether a refusal is behind the error. HTTP clients wrap it in exceptions of their own.</summary>
    public static bool Caused(Exception? error) =>
        error is not null && (error is AddressRefusedException || Caused(error.InnerException));
}
