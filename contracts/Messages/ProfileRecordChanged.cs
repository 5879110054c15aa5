namespace Weir.Contracts.Messages;

/// <summary>An account edited its profile, or said whether it wants to be recommended.</summary>
/// <param name="HideFromRecommendations">
/// Its declaration (false once deleted), or null when it was the profile that changed.
/// </param>
public sealed record ProfileRecordChanged(string Did, DateTimeOffset At, bool? HideFromRecommendations = null)
    : BusEvent;
