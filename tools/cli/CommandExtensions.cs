using System.CommandLine;

namespace Weir.Cli;

/// <summary>Lets a command add its arguments and options in one call.</summary>
internal static class CommandExtensions
{
    /// <summary>The help lists them in the order given.</summary>
    public static void AddAll(this Command command, params Symbol[] inputs)
    {
        foreach (var argument in inputs.OfType<Argument>())
        {
            command.Add(argument);
        }

        foreach (var option in inputs.OfType<Option>())
        {
            command.Add(option);
        }
    }
}
