namespace Weir.Cli.Up;

/// <summary>
/// The names of the environment variables that <c>weir up</c> was started with. It matches them
/// to settings as .NET configuration does.
/// </summary>
internal sealed class CallerEnvironment(IReadOnlyCollection<string> variables)
{
    public static CallerEnvironment OfThisProcess() =>
        new(Environment.GetEnvironmentVariables().Keys.Cast<string>().ToList());

    public bool Has(string setting) => VariablesOf(setting).Any();

    /// <summary>
    /// Returns the variables that set this setting or one below it, in any case and with either
    /// separator.
    /// </summary>
    public IEnumerable<string> VariablesOf(string setting) => variables.Where(variable => Sets(variable, setting));

    private static bool Sets(string variable, string setting)
    {
        var key = variable.Replace("__", ":", StringComparison.Ordinal);
        return key.Equals(setting, StringComparison.OrdinalIgnoreCase)
            || key.StartsWith($"{setting}:", StringComparison.OrdinalIgnoreCase);
    }
}
