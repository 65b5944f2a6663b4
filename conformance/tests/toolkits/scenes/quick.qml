// Text, rounded rectangles, gradients, clipping, and an item drawn through a texture.
import QtQuick

Window {
    width: 640; height: 480; visible: true; color: "#e8e4dc"

    Grid {
        x: 20; y: 20; columns: 3; spacing: 20
        Repeater {
            model: ["#e02020", "#20c020", "#2040e0", "#e0a020", "#8030c0", "#20a0a0"]
            Rectangle {
                required property int index
                required property color modelData
                width: 186; height: 130; radius: 6 + 8 * index; clip: index == 4
                border { width: 3; color: "#303030" }
                gradient: Gradient {
                    GradientStop { position: 0; color: modelData }
                    GradientStop { position: 1; color: Qt.darker(modelData) }
                }
                Text {
                    anchors.centerIn: parent; rotation: 5 * index; color: "white"
                    text: "Tile " + index; font.pixelSize: 16 + 12 * index
                }
            }
        }
    }

    Rectangle {
        x: 60; y: 280; width: 520; height: 150; radius: 30; rotation: -4
        color: "white"; opacity: 0.8; antialiasing: true
        layer { enabled: true; smooth: true }
        Text {
            anchors { fill: parent; margins: 24 }
            wrapMode: Text.Wrap; font.pixelSize: 22
            text: "A roof is laid from the eaves up, each flat tile under the lip of the next."
        }
    }
}
