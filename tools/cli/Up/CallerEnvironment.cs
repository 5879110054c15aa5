namespace Weir.Cli.Up;

/// <summary>The environment variables that <c>weir up</c> was started with, seen as .NET configuration sees them.</summary>
internal sealed class CallerSettings(IReadOnlyCollection<string> variables)
{
    public static CallerSettings OfThisProcess() => new([.. Environment.GetEnvironmentVariables().Keys.Cast<string>()]);

    public bool Has(string setting) => VariablesOf(setting).Any();

    /// <summary>The variables that give this setting or one below it, in any case and with either separator.</summary>
    public IEnumerable<string> VariablesOf(string setting) => variables.Where(variable =>
        $"{variable.Replace("__", ":", StringComparison.Ordinal)}:".StartsWith($"{setting}:", StringComparison.OrdinalIgnoreCase));
}
