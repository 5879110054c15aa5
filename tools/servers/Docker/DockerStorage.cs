using System.Security.Cryptography;

namespace Weir.Servers.Docker;

/// <summary>Where the containers of one data folder keep their data, and which broker wrote it.</summary>
/// <param name="Volumes">
/// What the names of the volumes start with. Null means the data folder's subfolders, which release 1.0 used.
/// </param>
/// <param name="RabbitMqImage">
/// RabbitMQ refuses data that is more than a series old, so a folder keeps the image that it began with.
/// </param>
internal sealed record DockerStorage(string? Volumes, string RabbitMqImage)
{
    public static DockerStorage OfRelease10 { get; } = new(Volumes: null, "rabbitmq:4.1-management");

    /// <summary>The name does not follow from the folder's path, so a folder that is moved keeps its data.</summary>
    public static DockerStorage Generate() =>
        new($"weir-{RandomNumberGenerator.GetHexString(12, lowercase: true)}", Images.RabbitMq);

    public string? VolumeOf(string server) => Volumes is null ? null : $"{Volumes}-{server}";
}
