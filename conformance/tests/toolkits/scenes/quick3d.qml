// Physically based materials, a shadow map and multisampling.
import QtQuick
import QtQuick3D

Window {
    width: 640; height: 480; visible: true

    View3D {
        anchors.fill: parent
        environment: SceneEnvironment {
            clearColor: "#303438"; backgroundMode: SceneEnvironment.Color
            antialiasingMode: SceneEnvironment.MSAA; antialiasingQuality: SceneEnvironment.High
        }
        PerspectiveCamera { position: Qt.vector3d(0, 170, 330); eulerRotation.x: -25; clipFar: 1200 }
        DirectionalLight {
            eulerRotation: Qt.vector3d(-50, -35, 0); ambientColor: "#282828"
            castsShadow: true; shadowFactor: 60; shadowMapQuality: Light.ShadowMapQualityMedium
        }
        Model {
            source: "#Rectangle"; y: -50; scale: Qt.vector3d(6, 5, 1); eulerRotation.x: -90
            castsShadows: false
            materials: PrincipledMaterial { baseColor: "#c8c4b8"; roughness: 0.9 }
        }
        Model {
            source: "#Sphere"; x: -140
            materials: PrincipledMaterial { baseColor: "#e01010"; roughness: 0.3 }
        }
        Model {
            source: "#Cube"; eulerRotation.y: 35
            materials: PrincipledMaterial { baseColor: "#10c010"; roughness: 0.6 }
        }
        Model {
            source: "#Cylinder"; x: 140
            materials: PrincipledMaterial { baseColor: "#1020e0"; metalness: 0.3; roughness: 0.4 }
        }
    }
}
