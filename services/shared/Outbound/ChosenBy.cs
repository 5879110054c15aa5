namespace Weir.Shared.Outbound;

/// <summary>Who chose a URL, which decides whether it may lead to a private address.</summary>
public enum ChosenBy
{
    /// <summary>A setting. It may name a private address.</summary>
    Operator,

    /// <summary>A link, a redirect, a PDS or a <c>did:web</c>. It must name a public address.</summary>
    Stranger,
}
