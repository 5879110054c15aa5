namespace Weir.QueryApi.Access.OAuth;

/// <summary>A step of OAuth failed. The message is fit for a reader, and never holds a token.</summary>
/// <param name="isFinal">True when trying again with the same session is of no use.</param>
internal sealed class OAuthException(string message, bool isFinal = false) : Exception(message)
{
    public bool IsFinal { get; } = isFinal;
}
