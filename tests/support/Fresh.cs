using System.Security.Cryptography;

namespace Weir.TestSupport;

/// <summary>Names that no other test has used, which is how tests share one running service.</summary>
public static class Fresh
{
    private const string Base32 = "abcdefghijklmnopqrstuvwxyz234567";

    public static string Did() => "did:plc:" + RandomNumberGenerator.GetString(Base32, 24);

    /// <summary>Thirteen characters, valid as a record key, a host label and a database name's ending.</summary>
    public static string Name() => "3" + RandomNumberGenerator.GetString(Base32, 12);
}
