using NUnit.Framework;

namespace Weir.TestSupport;

/// <summary>Paths in and beside the checkout that the tests were built from.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>Where the command and its services were built, in the configuration of whoever asks.</summary>
    public static string CommandFolder { get; } =
        Path.Combine(Root, "artifacts", "bin", "Weir.Cli", new DirectoryInfo(AppContext.BaseDirectory).Name);

    /// <summary>The path of a file or folder of the public test data. Skips the test where that data is absent.</summary>
    public static string SharedData(string relativePath = "")
    {
        var folder = Path.GetFullPath(Path.Combine(Root, "..", "shared", "data"));
        if (!Directory.Exists(folder))
        {
            Assert.Ignore($"The public test data is not part of the repository, and {folder} does not exist.");
        }

        return Path.Combine(folder, relativePath);
    }

    private static string FindRoot()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "Platform.sln")))
            {
                return folder.FullName;
            }
        }

        throw new InvalidOperationException($"No folder above {AppContext.BaseDirectory} holds Platform.sln.");
    }
}
