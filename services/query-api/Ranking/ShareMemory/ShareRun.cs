using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.ShareMemory;

/// <summary>Where one account's shares lie in <see cref="ShareRuns"/>, newest first. A replaced run is empty.</summary>
/// <param name="RepeatsLinks">
/// Whether it has some link twice. Few do, and the others are counted without a check.
/// </param>
/// <param name="IsOrdinary">
/// A copy of <see cref="IndexedAccount.IsOrdinary"/>, which spares a ranking the look-up.
/// </param>
/// <param name="LinksPerDay">How many different links it shared in its busiest 24 hours.</param>
internal readonly record struct ShareRun(
    AccountId AccountId, int Start, int Count, bool RepeatsLinks, bool IsOrdinary, int LinksPerDay);
