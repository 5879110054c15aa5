namespace Weir.ActivityFanout.Activities;

/// <summary>The names that Weir itself gives to the places that activities come from.</summary>
internal static class Sources
{
    public const string Bluesky = "bluesky";
    public const string Semble = "semble";
    public const string Margin = "margin";

    /// <summary>The source of a call that names none.</summary>
    public const string Api = "api";

    /// <summary>Tells whether the name stands for public records that Weir read from the network.</summary>
    public static bool IsNetwork(string source) => source is Bluesky or Semble or Margin;
}
