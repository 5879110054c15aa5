using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Weir.ActivityFanout.Migrations
{
    /// <inheritdoc />
    public partial class MembersAndCollections : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<bool>(
                name: "is_from_member",
                table: "additions",
                type: "boolean",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "member_bytes",
                table: "additions",
                type: "integer",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "is_from_member",
                table: "activities",
                type: "boolean",
                nullable: true);

            migrationBuilder.AddColumn<long[]>(
                name: "other_link_ids",
                table: "activities",
                type: "bigint[]",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "collaborators",
                columns: table => new
                {
                    collection_id = table.Column<long>(type: "bigint", nullable: false),
                    did = table.Column<string>(type: "text", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_collaborators", x => new { x.collection_id, x.did });
                });

            migrationBuilder.CreateTable(
                name: "collections",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false),
                    name = table.Column<string>(type: "text", nullable: false),
                    owner = table.Column<string>(type: "text", nullable: false),
                    is_open = table.Column<bool>(type: "boolean", nullable: false),
                    is_from_member = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_collections", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "member_days",
                columns: table => new
                {
                    member_id = table.Column<long>(type: "bigint", nullable: false),
                    day = table.Column<DateOnly>(type: "date", nullable: false),
                    activities = table.Column<int>(type: "integer", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_member_days", x => x.member_id);
                });

            migrationBuilder.CreateIndex(
                name: "ix_additions_actor_id_member_bytes",
                table: "additions",
                columns: new[] { "actor_id", "member_bytes" },
                filter: "member_bytes IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "ix_collections_owner",
                table: "collections",
                column: "owner",
                filter: "is_from_member")
                .Annotation("Npgsql:IndexMethod", "hash");

            // Gives an account that wrote to a collection under release 1.0 the right to go on: as the owner if it is
            // the first, and otherwise as a collaborator. The id is that of TargetId.OfCollection.
            migrationBuilder.Sql("""
                CREATE FUNCTION grant_collection(collection_name text, writer text) RETURNS void
                LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
                DECLARE
                    digest text := encode(sha256(convert_to('collection ' || collection_name, 'UTF8')), 'hex');
                    target bigint := ('x' || left(digest, 16))::bit(64)::bigint;
                    authority text := substring(collection_name FROM '^at://([^/]+)');
                BEGIN
                    INSERT INTO collections (id, name, owner, is_open, is_from_member)
                    VALUES (target, collection_name, coalesce(authority, writer), false, false)
                    ON CONFLICT DO NOTHING;
                    INSERT INTO collaborators (collection_id, did)
                    SELECT id, writer FROM collections WHERE id = target AND owner <> writer
                    ON CONFLICT DO NOTHING;
                END $$;
                """);

            // Replicas of release 1.0 go on writing during a rolling upgrade. Only they leave is_from_member null.
            migrationBuilder.Sql("""
                CREATE FUNCTION grant_collections_of_addition() RETURNS trigger
                LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
                BEGIN
                    PERFORM grant_collection(name, NEW.actor) FROM unnest(NEW.collections) AS name;
                    RETURN NULL;
                END $$;

                CREATE TRIGGER grant_collections AFTER INSERT ON additions FOR EACH ROW
                WHEN (NEW.is_from_member IS NULL AND cardinality(NEW.collections) > 0)
                EXECUTE FUNCTION grant_collections_of_addition();
                """);

            // The order is that of storing, because a caller can backdate created_at.
            migrationBuilder.Sql("""
                SELECT grant_collection(name, actor) FROM (
                    SELECT name, actor FROM additions, unnest(collections) AS name
                    GROUP BY name, actor ORDER BY min(stored_at), actor
                ) writers;
                """);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.Sql("DROP FUNCTION grant_collections_of_addition, grant_collection CASCADE;");

            migrationBuilder.DropTable(
                name: "collaborators");

            migrationBuilder.DropTable(
                name: "collections");

            migrationBuilder.DropTable(
                name: "member_days");

            migrationBuilder.DropIndex(
                name: "ix_additions_actor_id_member_bytes",
                table: "additions");

            migrationBuilder.DropColumn(
                name: "is_from_member",
                table: "additions");

            migrationBuilder.DropColumn(
                name: "member_bytes",
                table: "additions");

            migrationBuilder.DropColumn(
                name: "is_from_member",
                table: "activities");

            migrationBuilder.DropColumn(
                name: "other_link_ids",
                table: "activities");
        }
    }
}
