namespace Weir.QueryApi.Access;

/// <summary>The settings under <c>Web</c>.</summary>
internal sealed class WebOptions
{
    /// <summary>
    /// Where readers reach query-api's HTTP port. If it is an HTTPS URL, cookies are sent only over HTTPS.
    /// </summary>
    [HttpUrl]
    public Uri? PublicUrl { get; set; }
}
