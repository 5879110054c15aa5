using Weir.V1;

namespace Weir.QueryApi.Surfaces.Atom;

/// <summary>An alert with its link, as the member may see it now.</summary>
internal sealed record MetAlert(Alert Alert, Link Link)
{
    public string Why => $"It met your rule: {Alert.Rule}";

    /// <summary>Returns the title of a message that brings one or more alerts.</summary>
    public static string TitleOf(List<MetAlert> alerts) =>
        alerts.Count == 1 ? Words.Title(alerts[0].Link) : $"{Words.Title(alerts[0].Link)}, and {alerts.Count - 1} more";
}
